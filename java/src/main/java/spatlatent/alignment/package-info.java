/**
 * Making draws agree on the arbitrary labels of components, and on the signs and rotations of
 * factors.
 */
package spatlatent.alignment;
