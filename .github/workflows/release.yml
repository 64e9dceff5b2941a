name: Test and release

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency: ${{ github.workflow }}-${{ github.ref }}

jobs:
  test:
    runs-on: ubuntu-latest
    container:
      image: node:20-bookworm
      # The image checks mount file systems and make namespaces.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*' && bash .ci/run

  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Compile all three, and run the contract on them
        run: |
          npm run compile -- bun node deno
          npm run contract -- --command apps/bun/dist/wirebin --command apps/node/dist/wirebin --command apps/deno/dist/wirebin
      - name: Collect what a release holds
        run: |
          mkdir assets
          npm run compile -- --platform all
          # Only an install from git needs `prepare`, and npm would warn every user of it.
          npm run build && npm pkg delete scripts.prepare
          npm pack --pack-destination assets
          cp apps/bun/dist/wirebin-* packages/release/dist/THIRD_PARTY.txt assets/
          for app in node deno; do cp "apps/$app/dist/wirebin" "assets/wirebin-$app-linux-x64"; done
      - uses: actions/upload-artifact@v4
        with:
          name: assets-programs
          path: assets

  # An image takes its libraries from the machine that builds it, so each architecture has its own runner.
  images:
    strategy:
      matrix:
        arch: [amd64, arm64]
    runs-on: ${{ matrix.arch == 'arm64' && 'ubuntu-24.04-arm' || 'ubuntu-latest' }}
    env:
      ARCH: ${{ matrix.arch }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Build the images from their Dockerfiles, and run the contract on them
        run: |
          mkdir assets
          for app in bun node deno; do
            docker build -f "apps/$app/Dockerfile" --build-arg "VERSION=$(jq -r .version package.json)" -t "wirebin:$app" .
            docker run -d --name "$app" --read-only --cap-drop ALL -p 127.0.0.1::8000 "wirebin:$app"
            url="http://$(docker port "$app" 8000)"
            curl -fsS --retry 20 --retry-all-errors --retry-delay 1 "$url/health"
            npm run contract -- --url "$url"
            docker save "wirebin:$app" | gzip > "assets/wirebin-$app-image-$ARCH.tar.gz"
          done
      - uses: actions/upload-artifact@v4
        with:
          name: assets-images-${{ matrix.arch }}
          path: assets

  # Needs the repository setting "Allow GitHub Actions to create and approve pull requests".
  release:
    if: github.event_name == 'push'
    needs: [test, build, images]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - name: Open a version pull request while there are changesets
        id: changesets
        uses: changesets/action@v2
        with:
          version-script: npm run bump
          github-token: ${{ github.token }}
      - uses: actions/download-artifact@v4
        with:
          pattern: assets-*
          merge-multiple: true
          path: assets
      - name: Look for a version that has no release yet
        id: unreleased
        if: steps.changesets.outputs.has-changesets == 'false'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          version=$(jq -r .version package.json)
          if ! gh release view "v$version"; then echo "version=$version" >> "$GITHUB_OUTPUT"; fi
      - name: Push the images, if there is a registry
        if: steps.unreleased.outputs.version
        env:
          VERSION: ${{ steps.unreleased.outputs.version }}
          IMAGE: ${{ secrets.IMAGE_REPOSITORY }}
          REGISTRY_USER: ${{ secrets.REGISTRY_USER }}
          REGISTRY_TOKEN: ${{ secrets.REGISTRY_TOKEN }}
        run: |
          if [ -z "$IMAGE" ] || [ -z "$REGISTRY_USER" ] || [ -z "$REGISTRY_TOKEN" ]; then exit 0; fi
          echo "$REGISTRY_TOKEN" | docker login "${IMAGE%%/*}" -u "$REGISTRY_USER" --password-stdin
          for app in bun node deno; do
            versioned="$IMAGE:$VERSION-$app"
            for arch in amd64 arm64; do
              docker load -i "assets/wirebin-$app-image-$arch.tar.gz"
              docker tag "wirebin:$app" "$versioned-$arch"
              docker push "$versioned-$arch"
            done
            docker buildx imagetools create -t "$versioned" -t "$IMAGE:$app" "$versioned-amd64" "$versioned-arm64"
          done
      - uses: actions/setup-node@v4
        if: steps.unreleased.outputs.version
        with:
          # Writes an .npmrc that reads NODE_AUTH_TOKEN.
          registry-url: https://registry.npmjs.org
      - name: Publish the package, if there is a token
        if: steps.unreleased.outputs.version
        env:
          VERSION: ${{ steps.unreleased.outputs.version }}
          NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          if [ -z "$NODE_AUTH_TOKEN" ]; then exit 0; fi
          # A version can be published only once, and an earlier run may have failed after this step.
          if npm view "wirebin@$VERSION" version | grep -qxF "$VERSION"; then exit 0; fi
          npm publish "./assets/wirebin-$VERSION.tgz"
      # Last, so that a run which fails above is taken up again by the next.
      - name: Create the release
        if: steps.unreleased.outputs.version
        env:
          VERSION: ${{ steps.unreleased.outputs.version }}
          GH_TOKEN: ${{ github.token }}
        run: |
          (cd assets && sha256sum wirebin* > SHA256SUMS)
          awk '/^## /{n++} n==1' packages/server/CHANGELOG.md > notes.md
          gh release create "v$VERSION" assets/* --target "$GITHUB_SHA" --notes-file notes.md
