"""The four dialects of eprime (`eprime`, `unrolled`, `flat`, `sat`) and the data they hold."""
