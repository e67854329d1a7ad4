"""Read networks, opinions and tables as people save them, and write CSV that is safe to open."""

from ctwm_verify.files.networks import FORMATS, read_network
from ctwm_verify.files.opinions import read_opinions
from ctwm_verify.files.safe_csv import csv_text
from ctwm_verify.files.tables import Table, read_table

__all__ = ["FORMATS", "Table", "csv_text", "read_network", "read_opinions", "read_table"]
