type Child = Node | string | false | null | undefined

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children.filter((child) => typeof child === 'string' || child instanceof Node))
  return element
}

export const fill = (id: string, ...children: (Node | string)[]): void =>
  document.getElementById(id)?.replaceChildren(...children)

export const toggle = (label: string, pressed: boolean, onclick: () => void): HTMLElement =>
  el('button', { type: 'button', ariaPressed: String(pressed), onclick }, label)
