from django.urls import path

from ghgtracker.web.overview import attention, dashboard, portfolio

urlpatterns = [
    path("", portfolio.home, name="home"),
    path("projects/", portfolio.portfolio, name="portfolio"),
    path("projects/<code>/", dashboard.dashboard, name="project"),
    path("projects/<code>/attention/", attention.attention, name="attention"),
]
