# One call per executable:
#   regionmg_add_test(<target> SOURCES <file>... LIBRARIES regionmg RANKS 1 3)
