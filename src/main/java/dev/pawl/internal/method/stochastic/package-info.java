/** SVRG-SD and SAGA-SD on the coordinator's side: epochs, θ's factor and the subspace step. */
@NullMarked
package dev.pawl.internal.method.stochastic;

import org.jspecify.annotations.NullMarked;
