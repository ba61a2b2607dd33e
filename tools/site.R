# Builds the site in out/site, which runs every example and knits every vignette.

# Otherwise pkgdown looks the package up on CRAN, and fails without a network.
options(pkgdown.internet = FALSE)
site <- pkgdown::as_pkgdown(".")
pkgdown::build_site(site, install = FALSE, new_process = FALSE, preview = FALSE)

# The README links to the pages in docs/, which pkgdown leaves out.
folder <- file.path(site$dst_path, "docs")
dir.create(folder, showWarnings = FALSE)
stopifnot(file.copy("docs/figures", folder, recursive = TRUE))
for (file in Sys.glob("docs/*.md")) {
  lines <- readLines(file, encoding = "UTF-8")
  body <- commonmark::markdown_html(lines[-1], extensions = TRUE)
  body <- gsub("(href=\"[^\":]*)\\.md", "\\1.html", body)
  body <- gsub("<table>", "<table class=\"table\">", body, fixed = TRUE)
  page <- list(pagetitle = sub("^# ", "", lines[1]), body = body)
  pkgdown::render_page(site, "title-body", page, sub("md$", "html", file))
}
