/** The one table of settings, from which the flags, the JSON fields and the OpenAPI schema are made. */
@NullMarked
package dev.pawl.internal.setting;

import org.jspecify.annotations.NullMarked;
