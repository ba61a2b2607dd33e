# What the words of a survey's labels mean.

plain_non_answers <- c(
  "", "missing", "missing value", "missing data", "system missing", "no response", "non response",
  "nonresponse", "no answer", "no reply", "not answered", "unanswered", "did not answer", "not stated",
  "not reported", "not recorded", "not ascertained", "no data", "no information"
)

# These can be answers in their own right, so the user decides.
doubtful_non_answers <- c(
  "dont know", "do not know", "doesnt know", "does not know", "dk", "not known", "unknown", "not sure",
  "unsure", "dont remember", "cant say", "cant choose", "no opinion", "refused", "refusal", "refuse",
  "refused to answer", "declined", "declined to answer", "prefer not to say", "prefer not to answer",
  "not applicable", "inapplicable", "inap", "iap", "does not apply", "n a", "na", "not available",
  "not asked", "skipped", "not in universe", "niu", "not a de jure resident", "not a dejure resident",
  "not de jure resident", "not dejure resident", "inconsistent"
)

# Of those, the ones that a scale may have for its midpoint.
undecided_answers <- c("not sure", "unsure", "no opinion")

# A label without its case, punctuation and leading code, as in "9. Don't know".
label_key <- function(labels) {
  # Unlike tolower(), this is the same in every locale.
  key <- chartr(paste(LETTERS, collapse = ""), paste(letters, collapse = ""), label_text(labels))
  key <- sub("^[ (\\[]*-?[0-9]+[ .:=)\\]-]+(?=\\pL)", "", gsub("['`\u2019]", "", key), perl = TRUE)
  trimws(gsub("[\\h\\v.,:;()<>\\[\\]_-]+(?=.*[\\pL\\pN])|(?<=\\pL)[\\h\\v.:)>\\]_]+$", " ", key, perl = TRUE))
}

# Text that is valid UTF-8 whatever its bytes, without outer spaces.
label_text <- function(labels) {
  trim_spaces(iconv(enc2utf8(as.character(labels)), "UTF-8", "UTF-8", sub = "byte"))
}

# "plain", "doubtful" or "answer" for each label. A label may join several, as "Missing/DK" does.
label_kinds <- function(labels) {
  keys <- sub("^n/a$", "na", label_key(labels))
  kinds <- vapply(strsplit(keys, " */ *| or "), FUN.VALUE = "", function(parts) {
    if (!all(parts %in% c(plain_non_answers, doubtful_non_answers))) return("answer")
    if (all(parts %in% plain_non_answers) || "missing" %in% parts) "plain" else "doubtful"
  })
  # Beside "Partial response", "No response" is a result.
  if (any(grepl("response", keys[kinds == "answer"]))) kinds[keys %in% "no response"] <- "doubtful"
  kinds
}

yes_and_no <- list(
  c("yes", "no"), c("y", "n"), c("true", "false"), c("oui", "non"), c("si", "no"), c("s\u00ed", "no"),
  c("sim", "n\u00e3o"), c("sim", "nao"), c("ja", "nein"), c("ja", "nee")
)

is_yes_then_no <- function(labels) {
  any(vapply(yes_and_no, identical, NA, label_key(labels)))
}
