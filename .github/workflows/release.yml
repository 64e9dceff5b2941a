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
      - name: Build the images from their Dockerfiles, and run the contract on them
        run: |
          mkdir assets
          for app in bun node deno; do
            docker build -f "apps/$app/Dockerfile" --build-arg "VERSION=$(jq -r .version package.json)" -t "wirebin:$app" .
            docker run -d --name "$app" --read-only --cap-drop ALL -p 127.0.0.1::8000 "wirebin:$app"
            url="http://$(docker port "$app" 8000)"
            curl -fsS --retry 20 --retry-all-errors --retry-delay 1 "$url/health"
            npm run contract -- --url "$url"
            docker save "wirebin:$app" | gzip > "assets/wirebin-$app-image.tar.gz"
          done
      - name: Collect what a release holds
        run: |
          npm run compile -- --platform all
          npm pack --pack-destination assets
          cp apps/bun/dist/wirebin-* packages/release/dist/THIRD_PARTY.txt assets/
          for app in node deno; do cp "apps/$app/dist/wirebin" "assets/wirebin-$app-linux-x64"; done
          cd assets && sha256sum wirebin* > SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: assets
          path: assets

  release:
    if: github.event_name == 'push'
    needs: [test, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - name: Open a version pull request while there are changesets
        id: changesets
        uses: changesets/action@v1
        with:
          version: npm run bump
        env:
          GITHUB_TOKEN: ${{ github.token }}
      - uses: actions/download-artifact@v4
        with:
          name: assets
          path: assets
      - name: Release a version that has no release yet
        if: steps.changesets.outputs.hasChangesets == 'false'
        env:
          GH_TOKEN: ${{ github.token }}
          IMAGE: ${{ secrets.IMAGE_REPOSITORY }}
          REGISTRY_USER: ${{ secrets.REGISTRY_USER }}
          REGISTRY_TOKEN: ${{ secrets.REGISTRY_TOKEN }}
        run: |
          version=$(jq -r .version package.json)
          if gh release view "v$version"; then exit 0; fi
          if [ -n "$IMAGE" ]; then
            echo "$REGISTRY_TOKEN" | docker login "${IMAGE%%/*}" -u "$REGISTRY_USER" --password-stdin
            for app in bun node deno; do
              docker load -i "assets/wirebin-$app-image.tar.gz"
              for tag in "$app" "$version-$app"; do
                docker tag "wirebin:$app" "$IMAGE:$tag"
                docker push "$IMAGE:$tag"
              done
            done
          fi
          awk '/^## /{n++} n==1' packages/server/CHANGELOG.md > notes.md
          gh release create "v$version" assets/* --target "$GITHUB_SHA" --notes-file notes.md
