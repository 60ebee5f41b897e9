"""The content of the briefing and the workbook, as plain values."""
