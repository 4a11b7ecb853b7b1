"""The leaderboard of selectors."""
