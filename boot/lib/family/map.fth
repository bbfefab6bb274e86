\ Comparing strings.

(import) compare
