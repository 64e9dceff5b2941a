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
          # npm takes a trusted publisher's package only if it names the repository that it comes from.
          npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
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
    outputs:
      # Empty unless this run made a release.
      version: ${{ steps.unreleased.outputs.version }}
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
      - name: Create the release
        if: steps.unreleased.outputs.version
        env:
          VERSION: ${{ steps.unreleased.outputs.version }}
          GH_TOKEN: ${{ github.token }}
        run: |
          (cd assets && sha256sum wirebin* > SHA256SUMS)
          awk '/^## /{n++} n==1' packages/server/CHANGELOG.md > notes.md
          gh release create "v$VERSION" assets/* --target "$GITHUB_SHA" --notes-file notes.md

  # The two jobs below follow the release, so neither can block it or the other.
  # If one fails, mend the cause and choose "Re-run failed jobs": a later run will not take it up.

  # Needs the repository variable PUBLISH_TO_NPM=true, and this file as the package's trusted publisher on npm.
  publish-package:
    needs: release
    if: needs.release.outputs.version && vars.PUBLISH_TO_NPM == 'true'
    # npm trusts only runners that GitHub hosts.
    runs-on: ubuntu-latest
    permissions:
      # npm exchanges the job's OIDC token for the right to publish, and adds provenance if the repository is public.
      id-token: write
    env:
      VERSION: ${{ needs.release.outputs.version }}
    steps:
      - uses: actions/setup-node@v4
        with:
          # Trusted publishing needs Node 22.14 and npm 11.5.1, and Node 22 comes with npm 10.
          node-version: 24
      - uses: actions/download-artifact@v4
        with:
          name: assets-programs
          path: assets
      # npm tells why it was not trusted only at this log level.
      - run: npm publish "./assets/wirebin-$VERSION.tgz" --loglevel verbose

  # Needs the secrets IMAGE_REPOSITORY, REGISTRY_USER and REGISTRY_TOKEN. Does nothing without the first.
  publish-images:
    needs: release
    if: needs.release.outputs.version
    runs-on: ubuntu-latest
    permissions: {}
    env:
      VERSION: ${{ needs.release.outputs.version }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: assets-images-*
          merge-multiple: true
          path: assets
      - name: Push the images, if there is a registry
        env:
          IMAGE: ${{ secrets.IMAGE_REPOSITORY }}
          REGISTRY_USER: ${{ secrets.REGISTRY_USER }}
          REGISTRY_TOKEN: ${{ secrets.REGISTRY_TOKEN }}
        run: |
          if [ -z "$IMAGE" ]; then exit 0; fi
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
