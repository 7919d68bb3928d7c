"""`eprime-batch`: one model over many parameter files and configurations."""
