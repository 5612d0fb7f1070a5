FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
RUN apt-get update && apt-get install --yes --no-install-recommends pkg-config zip \
    libelf-dev libjansson-dev libjemalloc-dev libjs-chart.js libsqlite3-dev libxxhash-dev
COPY . $SRC/parsemark
COPY .clusterfuzzlite/build.sh $SRC/
WORKDIR $SRC/parsemark
