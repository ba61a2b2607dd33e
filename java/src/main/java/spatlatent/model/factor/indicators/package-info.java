/**
 * How one indicator of the spatial factor model is observed, and its true values given what the
 * indices predict. A cell is an area at a time; arrays run through the areas, time after time.
 */
package spatlatent.model.factor.indicators;
