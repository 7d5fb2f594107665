"""The methods. Each is a generator that reads like its textbook page and yields its steps."""
