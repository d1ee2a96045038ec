# From the project's root: docker build -f docker/Dockerfile -t pawl .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /build
COPY . .
RUN mvn -B -q -Dmaven.test.skip package \
 && mkdir unpacked \
 && tar -xzf target/pawl-*.tar.gz -C unpacked --strip-components=1

FROM eclipse-temurin:17-jdk
RUN apt-get update \
 && apt-get install -y --no-install-recommends libopenblas0-pthread curl \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --create-home pawl \
 && install -d -o pawl -g pawl /data
COPY --from=build /build/unpacked /opt/pawl
ENV PATH=/opt/pawl/bin:$PATH
USER 10001
WORKDIR /data
# The first start makes the archive of classes that quickens all later ones.
RUN pawl --version
VOLUME /data
EXPOSE 8080
HEALTHCHECK --start-period=20s CMD ["curl", "-fsS", "-o", "/dev/null", "http://127.0.0.1:8080/health"]
ENTRYPOINT ["pawl"]
# Inside a container the service must listen on every address, so it needs PAWL_TOKEN.
CMD ["serve", "--host", "0.0.0.0", "--port", "8080", "--data-dir", "/data"]
