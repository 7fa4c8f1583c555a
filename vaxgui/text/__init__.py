"""Words, numbers and dates as people read and write them. It knows nothing of campaigns, or of Qt."""
