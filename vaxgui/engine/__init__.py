"""The one engine, which moves stock, queues and doses owed through the periods of any number of futures."""
