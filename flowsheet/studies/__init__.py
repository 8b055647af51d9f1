"""What is worked out from solved plants: energy and money, comparisons, pinch studies, and studies of many cases."""
