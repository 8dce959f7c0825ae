// A new site is most likely where its admin's browser is.
const zones = document.querySelector('select[name="general/timezone"]');
const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zones && here) {
  if (![...zones.options].some((option) => option.value === here)) zones.add(new Option(here));
  zones.value = here;
}
