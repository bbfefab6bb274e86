\ Tasks that take turns, and channels between them.

(import) tasks   (import) user
