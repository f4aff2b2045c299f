"""The REST API's frame: errors, authentication, paging and its description."""
