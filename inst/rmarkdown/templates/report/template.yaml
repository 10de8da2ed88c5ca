name: Working-group report
description: A run, grid, tuning or trade-off curve from pelagicmse.
create_dir: false
