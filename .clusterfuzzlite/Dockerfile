FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
RUN apt-get update && apt-get install --yes --no-install-recommends pkg-config zip \
    libelf-dev libjansson-dev libjemalloc-dev libjs-chart.js libsqlite3-dev libxxhash-dev
# ClusterFuzzLite's context is the repository. OSS-Fuzz's is a folder of these three files, whose
# project.yaml names the repository.
COPY . $SRC/context
RUN if [ -f "$SRC/context/CMakeLists.txt" ]; then mv "$SRC/context" "$SRC/parsemark"; else \
        git clone --depth 1 "$(sed -n 's/^main_repo: *//p' "$SRC/context/project.yaml" | tr -d "\"'")" "$SRC/parsemark"; \
    fi && cp "$SRC/parsemark/.clusterfuzzlite/build.sh" "$SRC/"
WORKDIR $SRC/parsemark
