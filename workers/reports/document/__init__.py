"""A report in words and tables, once, for the page, the PDF, the workbook and the email to lay out.

It follows from the report's JSON alone, so the same report always gives the same files.
"""
