"""A document as DOCX, for offices that finish it in Word."""
