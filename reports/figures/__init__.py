"""Maps and charts, as vectors for PDF and as pictures for DOCX."""
