/** Where the factor model's chains start: the modes of an ordinary factor analysis. */
package spatlatent.model.factor.starts;
