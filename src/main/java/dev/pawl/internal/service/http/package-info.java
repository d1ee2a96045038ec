/** Requests and answers, apart from what they mean: bodies, refusals, the token and streams of events. */
@NullMarked
package dev.pawl.internal.service.http;

import org.jspecify.annotations.NullMarked;
