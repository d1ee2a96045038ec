/** What a user says of a served model, and its JSON. */
@NullMarked
package dev.pawl.internal.service.definition;

import org.jspecify.annotations.NullMarked;
