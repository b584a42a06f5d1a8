import type { ts } from 'ts-morph'
import type { Documented } from '../model/types.js'
import { type Tools, nameOf, positionOf } from './context.js'

/** The JSDoc and position of something declared in one or more places. Tags stay in the text. */
export function documentation(tools: Tools, declarations: readonly ts.Declaration[]): Documented {
  const { ts } = tools
  const own = declarations.filter((node) => !tools.isStandardFile(node.getSourceFile()))
  const comment = own.map((node) => ts.getJSDocCommentsAndTags(node).findLast(ts.isJSDoc)).find(Boolean)
  const deprecation = comment?.tags?.find(ts.isJSDocDeprecatedTag)
  const tags = (comment?.tags ?? [])
    .filter((tag) => tag !== deprecation)
    .map((tag) =>
      tag
        .getText()
        .replace(/\n[ \t]*\*? ?/g, '\n')
        .trim(),
    )
  const doc = [ts.getTextOfJSDocComment(comment?.comment)?.trim(), tags.join('\n')]
    .filter(Boolean)
    .join('\n\n')
  return {
    doc: doc || undefined,
    deprecated: deprecation && (ts.getTextOfJSDocComment(deprecation.comment)?.trim() ?? ''),
    position: own[0] && positionOf(nameOf(tools, own[0])),
  }
}
