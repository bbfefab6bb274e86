\ Cooperative tasks and channels.

(import) tasks   (import) user
