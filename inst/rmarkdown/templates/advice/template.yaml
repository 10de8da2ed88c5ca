name: Advice on catch limits
description: The limits from recommend_tac(), step by step.
create_dir: false
