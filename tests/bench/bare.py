"""DRF's own way to insert one row, with no sign-in, behind the same server and middleware."""

from django.db import models
from django.urls import path
from rest_framework import generics, serializers

from ghgtracker.urls import urlpatterns as product_urls

TABLE = """CREATE TABLE IF NOT EXISTS bare_row (
    id bigserial PRIMARY KEY, kind text, date date, item text, quantity numeric, unit text)"""


class Row(models.Model):
    kind = models.TextField()
    date = models.DateField()
    item = models.TextField()
    quantity = models.DecimalField(max_digits=20, decimal_places=6)
    unit = models.TextField()

    class Meta:
        app_label = "bare"


class RowSerializer(serializers.ModelSerializer):
    class Meta:
        model = Row
        fields = ["id", "kind", "date", "item", "quantity", "unit"]


insert = generics.CreateAPIView.as_view(
    serializer_class=RowSerializer, authentication_classes=[], permission_classes=[], throttle_classes=[]
)
urlpatterns = [path("bare/", insert), *product_urls]
