package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FamiliesServedTest {
    @TempDir
    private Path folder;

    @Test
    void aNewClassMayComeAtAnyTimeAndOutlastsARestart() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("m", "{'loss': 'multinomial', 'l2': 0.1, 'tol': 1e-12}").ok();
            client.post("m/rows", "x,y\n1,a\n2,a\n3,b\n4,a\n5,b\n6,b\n7,a\n8,b\n")
                    .ok();
            client.through("m", 8);
            assertThat(client.post("m/predict", "x\n9\n").ok().get("classes")).hasSize(2);
            client.post("m/rows", "x,y\n9,c\n").ok();
            client.through("m", 9);
        }
        try (Served served = Served.in(folder)) {
            JsonNode answer = served.client().post("m/predict", "x\n9\n").ok();
            assertThat(answer.at("/predictions/0").asText()).isEqualTo("b");
            assertThat(answer.at("/probabilities/0/2").asDouble()).isCloseTo(0.3077822, within(1e-5));
        }
    }

    @Test
    void countsWithAnExposureAreCheckedBeforeTheyAreStored() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("bad", "{'exposure': 'e'}").problem(400);
            client.put("m", "{'loss': 'poisson', 'exposure': 'e', 'lower': {'x': 0}, 'upper': 5}")
                    .ok();
            client.post("m/rows", "x,y,e\n0,1,1\n1,3,2\n2,0,0.5\n2,0,0\n").ok();
            client.through("m", 4);
            for (String bad : List.of("x,y,e\n1,-1,1\n", "x,y,e\n1,1,0\n", "x,y\n1,1\n")) {
                client.post("m/rows", bad).problem(400);
            }
            client.post("m/rows", "x,y,e\n3,9,4\n4,4,1\n5,14,3\n").ok();
            client.through("m", 7);
            assertThat(client.post("m/predict", "x,e\n2,10\n")
                            .ok()
                            .at("/predictions/0")
                            .asDouble())
                    .isCloseTo(17.01268, within(1e-4));
        }
    }

    @Test
    void whatADefinitionLeavesToTheRowsComesFromTheWindow() throws IOException {
        try (Served served = Served.in(folder)) {
            Client client = served.client();
            client.put("b", "{'loss': 'logistic', 'classWeight': 'balanced', 'weight': 'w'}")
                    .ok();
            client.post("b/rows", "x,w,y\n1,1,0\n2,2,0\n3,1,0\n4,3,1\n5,1,0\n6,1,0\n7,1,1\n8,2,0\n")
                    .ok();
            client.through("b", 8);
            assertThat(client.post("b/predict", "x\n0\n")
                            .ok()
                            .at("/probabilities/0")
                            .asDouble())
                    .isCloseTo(1 / (1 + Math.exp(0.4052027)), within(1e-5));
            client.put("h", "{'loss': 'huber'}").ok();
            client.post("h/rows", "x,y\n1,1.1\n2,1.9\n3,3.1\n4,400\n5,5.1\n6,5.9\n7,7\n")
                    .ok();
            client.through("h", 7);
            client.post("h/rows", "x,y\n8,8.1\n").ok();
            assertThat(client.through("h", 8).toString()).contains("huberLoss");
            assertThat(client.post("h/predict", "x\n4\n")
                            .ok()
                            .at("/predictions/0")
                            .asDouble())
                    .isBetween(3.8, 4.3);
        }
    }
}
