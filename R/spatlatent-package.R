#' @keywords internal
#' @importFrom rlang .data %||%
#' @importFrom stats coef fitted nobs predict residuals simulate update
"_PACKAGE"

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment
