"""What is doubtful in a project. Each doubt is a finding, and some are also reservations of the judgement."""
