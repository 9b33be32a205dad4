"""The memetic search: a ``population`` of schedules, whose offspring tabu search improves."""
