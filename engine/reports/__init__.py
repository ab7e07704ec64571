"""Files to send or to publish: tables and charts."""
