/** The service's SQLite file: its opening, its limits on the disk, and its backups. */
@NullMarked
package dev.pawl.internal.service.storage;

import org.jspecify.annotations.NullMarked;
