// Suggests the place from the browser's own time zone.
{
  const known = document.getElementById("country-by-zone");
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const { timezone, country } = document.querySelector("main form").elements;
  if (known && [...timezone.options].some((option) => option.value === zone)) {
    timezone.value = zone;
    country.value = JSON.parse(known.textContent)[zone] ?? "";
  }
}
