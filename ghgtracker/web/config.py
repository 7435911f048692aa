"""Settings of the pages. Every upper-case name here becomes a Django setting."""

from datetime import timedelta

from ghgtracker.stack.environment import count

WEB_APPS = ["django.forms", "django_htmx", "axes", "csp"]
WEB_MIDDLEWARE = ["csp.middleware.CSPMiddleware", "axes.middleware.AxesMiddleware"]
WEB_CONTEXT_PROCESSORS = ["ghgtracker.web.navigation.frame"]

LOGIN_URL = "/login/"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "/login/"
# Nobody should have to type a password in the rain every fortnight.
SESSION_COOKIE_AGE = 90 * 24 * 60 * 60
PASSWORD_RESET_TIMEOUT = 3 * 24 * 60 * 60
CSRF_FAILURE_VIEW = "ghgtracker.web.errors.expired_form"
FORM_RENDERER = "ghgtracker.web.forms.Renderer"

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = count("LOGIN_ATTEMPTS", default=10)
AXES_COOLOFF_TIME = timedelta(minutes=15)
# A whole site shares one address, so one person's mistakes must not lock out the others.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_FORM_FIELD = "username"
AXES_USERNAME_CALLABLE = "ghgtracker.web.accounts.lockout.attempted_email"
AXES_LOCKOUT_CALLABLE = "ghgtracker.web.accounts.lockout.locked_out"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
        **{
            directive: ["'self'"]
            for directive in (
                *("script-src", "style-src", "img-src", "connect-src"),
                *("manifest-src", "worker-src", "form-action"),
            )
        },
    }
}
