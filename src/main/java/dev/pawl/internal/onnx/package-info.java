/** A model as an ONNX graph, which takes raw columns and predicts in doubles. */
@NullMarked
package dev.pawl.internal.onnx;

import org.jspecify.annotations.NullMarked;
