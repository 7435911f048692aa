from django.urls import path

from ghgtracker.web.reports import overview, portfolio, reading, stopping
from workers.reports.mail.message import STOP_PATH

urlpatterns = [
    path("projects/<code>/reports/", overview.reports, name="reports"),
    path("projects/<code>/reports/recipients/", overview.recipients, name="report-recipients"),
    path("projects/<code>/reports/deliveries/<int:pk>/", overview.delivery, name="report-delivery"),
    path("projects/<code>/reports/preview/", reading.preview, name="report-preview"),
    path("projects/<code>/reports/preview/pdf/", reading.preview_pdf, name="report-preview-pdf"),
    path("projects/<code>/reports/<slug:key>/", reading.report, name="report"),
    path("projects/<code>/reports/<slug:key>/<slug:kind>/", reading.report_file, name="report-file"),
    path("reports/<int:year>/", portfolio.portfolio_report, name="portfolio-report"),
    path("reports/<int:year>/<slug:kind>/", portfolio.portfolio_file, name="portfolio-report-file"),
    path(f"{STOP_PATH}<slug:token>/", stopping.stop, name="stop-reports"),
]
