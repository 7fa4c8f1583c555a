"""The brief of one page, as PDF or on paper."""
