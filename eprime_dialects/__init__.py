"""The four dialects of eprime (`eprime`, `unrolled`, `flat`, `sat`) and the data they hold."""

from eprime_dialects.support import released_names as released_names
