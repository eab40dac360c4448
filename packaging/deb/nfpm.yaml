# packaging/build runs nfpm where "stage" is an archive's folder, and "deb" is this one.
name: pets
arch: ${PETS_ARCH}
version: ${PETS_VERSION}
section: database
priority: optional
maintainer: The PETS authors
license: MIT
description: |
  traces and recalls across the linked data of many firms
  PETS answers one question across servers that each keep their own data.
depends: [passwd]
recommends: [ca-certificates]
contents:
  - { src: stage/pets, dst: /usr/bin/pets, file_info: { mode: 0755 } }
  - { src: stage/systemd/pets.service, dst: /usr/lib/systemd/system/pets.service }
  # It may hold tokens. systemd reads it as root.
  - { src: stage/systemd/pets.env, dst: /etc/pets/pets.env, type: config|noreplace, file_info: { mode: 0600 } }
  - { src: stage/completions/pets.bash, dst: /usr/share/bash-completion/completions/pets }
  - { src: stage/completions/_pets, dst: /usr/share/zsh/vendor-completions/_pets }
  - { src: stage/completions/pets.fish, dst: /usr/share/fish/vendor_completions.d/pets.fish }
  - { src: stage/LICENSE, dst: /usr/share/doc/pets/copyright }
  - { src: stage/THIRD-PARTY-LICENSES, dst: /usr/share/doc/pets/THIRD-PARTY-LICENSES }
  - { src: stage/README.md, dst: /usr/share/doc/pets/README.md }
  - { src: stage/docs, dst: /usr/share/doc/pets/docs, type: tree }
  - { src: stage/exampledata, dst: /usr/share/doc/pets/exampledata, type: tree }
  - { src: stage/editors, dst: /usr/share/doc/pets/editors, type: tree }
scripts:
  postinstall: deb/postinst
  preremove: deb/prerm
  postremove: deb/postrm
