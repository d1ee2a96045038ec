/** Follows a Kafka topic from offsets that are kept elsewhere. It knows nothing of rows. */
@NullMarked
package dev.pawl.internal.kafka;

import org.jspecify.annotations.NullMarked;
