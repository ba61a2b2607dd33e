# A checkpoint's bytes, written and read so that a cut or damaged file is never trusted.

# Writes an RDS file beside the target and renames it. Returns what went wrong, if anything did. `own` is the
# trailer of the one file that may be replaced.
write_checkpoint <- function(contents, path, own = gzip_trailer(path)) {
  # Renaming onto a link would replace the link, and not the checkpoint to which it leads.
  path <- normalizePath(path, mustWork = FALSE)
  partial <- partial_path(path)
  on.exit(unlink(partial, expand = FALSE))
  bytes <- serialize(contents, NULL)
  tryCatch(error = conditionMessage, warning = conditionMessage, {
    write_gzip(bytes, partial)
    # R does not notice a disk that fills as the file is closed.
    if (!has_gzip_length(partial, length(bytes))) stop("it was cut short")
    if (is_taken(path, own)) stop("another file has taken its name")
    if (!file.rename(partial, path)) stop("it could not be replaced")
  })
}

# A link that leads nowhere does not exist, as R sees it.
is_taken <- function(path, own) {
  if (file.exists(path)) !identical(gzip_trailer(path), own) else isTRUE(nzchar(Sys.readlink(path), TRUE))
}

# A name that no file has, on the same disk.
partial_path <- function(path) {
  tempfile("spatlatent-", dirname(path), ".partial")
}

write_gzip <- function(bytes, path) {
  connection <- gzfile(path, "wb", compression = 1)
  on.exit(close(connection))
  writeBin(bytes, connection)
}

# A whole gzip file ends with the length of its contents, modulo 2^32.
has_gzip_length <- function(path, length) {
  trailer <- gzip_trailer(path)
  length(trailer) == 8 && sum(as.integer(trailer[5:8]) * 256^(0:3)) == length %% 2^32
}

# The checksum and the length with which a gzip file ends, or NULL if there is no file.
gzip_trailer <- function(path) {
  if (!file.exists(path)) return(NULL)
  if (file.size(path) < 8 || !utils::file_test("-f", path) || file.access(path, 4) != 0) return(raw())
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  seek(connection, -8, "end")
  readBin(connection, "raw", 8)
}

# readRDS() can stop short of the checksum, and would then act on damaged bytes.
read_verified <- function(path) {
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  length <- 0
  while (length(chunk <- readBin(connection, "raw", 1e7)) > 0) length <- length + length(chunk)
  if (has_gzip_length(path, length)) readRDS(path)
}
