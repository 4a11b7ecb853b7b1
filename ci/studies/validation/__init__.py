"""The model beside measured hardware, for docs/validation.md and the tests."""
