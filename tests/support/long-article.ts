/** An article that uses every form that Markdown here has. `photo` is the address of a picture. */
export const longArticle = (photo) => String.raw`# A walk along the river

We set out before dawn.[^start] The ==mist== lay low, as [the second part](#the-way-back) tells, and tea was $5 or $10.

![The river in four colours](${photo} "The river at six in the morning")

> [!NOTE]
> The path floods in spring.

> [!warning] Mind the *weir*
> It is deeper than it looks.

## What to pack

- [x] Boots
- [ ] A map that is long enough to need a second line on a narrow phone, and then some more

Weir
: A low dam across a river.

**注意：**不要在这里游泳。A List<String> of birds follows.

<center>Heron, dipper, wren</center>

<style>p { color: red }</style>

## The way back

The current $v = \sqrt{2gh}$ grows with the drop:

$$
\begin{aligned} Q &= \int_0^w v(x)\,d(x)\,dx \\ \bar{v} &= \frac{Q}{A} \end{aligned}
$$

~~~js
const speed = (drop) => Math.sqrt(2 * 9.81 * drop); // metres a second
~~~

| Stretch | Kilometres |
| ------- | ---------: |
| Out     |         12 |

<svg viewBox="0 0 200 40" width="200"><title>A wave</title><path d="M0 20q25-30 50 0t50 0 50 0 50 0" fill="none" stroke="teal"/></svg>

https://youtu.be/abcdefghijk

[^start]: At ten past five, by the church clock.
`;
