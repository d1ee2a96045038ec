/** Writes ONNX graphs, node by node. */
@NullMarked
package dev.pawl.internal.onnx.graph;

import org.jspecify.annotations.NullMarked;
