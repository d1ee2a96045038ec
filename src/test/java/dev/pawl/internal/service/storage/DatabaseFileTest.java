package dev.pawl.internal.service.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseFileTest {
    /** Only macOS acts on the first two, but SQLite keeps them everywhere. */
    @Test
    void everyCommitIsFlushedPastTheDrivesCache(@TempDir Path folder) throws IOException, SQLException {
        try (Database database = Database.open(folder, 0)) {
            assertThat(List.of(
                            database.number("PRAGMA fullfsync"),
                            database.number("PRAGMA checkpoint_fullfsync"),
                            database.number("PRAGMA synchronous")))
                    .containsExactly(1L, 1L, 2L);
        }
    }
}
