/**
 * Running work on several threads, and cancelling it. The engine starts threads only here, and they
 * end with the work that they were started for, but for a library call that was abandoned.
 */
package spatlatent.threads;
