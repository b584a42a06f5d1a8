/** Tells Pydantic 1 from 2, which are imported under the same name. */

import { Class } from '../../interpret/classes.js'
import type { Module } from '../../interpret/module.js'
import { Program } from '../../interpret/program.js'
import { folderOf } from '../../modules/finder.js'
import { type TextMemo, memo, memoByText } from '../../query/memo.js'

const REQUIREMENT_FILES = ['requirements.txt', 'pyproject.toml', 'Pipfile']
/** `pydantic==1.10`, `pydantic[email]>=1.8,<2`, or Poetry's `pydantic = "^1.10"`. */
const PINS_1 =
  /^[\s"']*pydantic(\[[^\]\n]*\])? *(= *(\{[^}\n]*version *= *)?["'](==|[~^])? *1\.|[=~]= *1\.|[^\n#"'a-z]*< *2(\.0)*(?![.\d]))/im

function versionIn({ options, finder }: Program, folder: string): string | undefined {
  for (const root of [...options.pythonPath, ...options.sitePackages]) {
    const version = /^VERSION\b.*= *['"](\d[^'"]*)/m.exec(
      finder.text(`${root}/pydantic/version.py`) ?? '',
    )?.[1]
    if (version) return version
  }
  const files = finder
    .projectFolders(folder)
    .flatMap((each) => REQUIREMENT_FILES.map((name) => `${each}/${name}`))
  return files.some((path) => PINS_1.test(finder.text(path) ?? '')) ? '1.10.0' : undefined
}

const versions = (program: Program): TextMemo<string | undefined> =>
  memoByText(program.queries, (folder) => versionIn(program, folder))

/** Of the installed package, else of what the project's requirements allow. */
export const declaredVersion = memo(({ program, file }: Module): string | undefined =>
  program.state(versions)(folderOf(file)),
)

/** Pydantic 2 refuses these. */
function needsVersion1(cls: Class): boolean {
  const untyped = ({ name, annotation, value }: Class['attributes'][number]): boolean =>
    !annotation && !name.startsWith('_') && /^(string|number|boolean)$/.test(value?.node.kind ?? '')
  const modelled = cls.externals.has('pydantic.BaseModel')
  return cls.attributes.some((attribute) => attribute.name === '__root__' || (modelled && untyped(attribute)))
}

const evidentVersion: (cls: Class) => 1 | 2 = memo((cls: Class) => {
  const inherited = cls.parents.some((parent) => pydanticVersion(parent) === 1)
  return inherited || cls.externals.has('pydantic.GenericModel') || (!cls.plain && needsVersion1(cls)) ? 1 : 2
})

export function pydanticVersion(cls: Class): 1 | 2 {
  if (cls.externals.has('pydantic.v1.BaseModel') || cls.externals.has('pydantic.v1.BaseSettings')) return 1
  const declared = declaredVersion(cls.scope.module)
  return declared ? (declared.startsWith('1.') ? 1 : 2) : evidentVersion(cls)
}
