/** How readers see the disk, or text that stands in for it. Paths are absolute, with forward slashes. */
export interface FileSystem {
  /** What is at a path, and where it really is once symbolic links are followed. */
  find(path: string): Entry | undefined
  /** `undefined` when the file is gone. Of a file over the size limit, the limit and one byte are enough. */
  read(path: string): Uint8Array | undefined
  /** What a folder holds, where that can be told. */
  list?(folder: string): readonly { readonly name: string }[] | { readonly refused: string }
}

export interface Entry {
  readonly kind: 'file' | 'folder'
  readonly path: string
}
