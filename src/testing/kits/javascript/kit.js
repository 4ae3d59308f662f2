// Runs around a JavaScript test file.
