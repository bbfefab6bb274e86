\ String comparison for the family's hash tables.

(import) compare
