"""What a class needs around the methods: checked exercises, variants and reports."""
