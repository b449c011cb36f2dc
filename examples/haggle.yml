# A conversation that waits for the player. Try: goapd run examples/haggle.yml
version: "2.0"
metadata:
  id: haggle
  type: dialogue
  description: Bargaining with a pedlar, who has only so much patience

context:
  variables:
    purse: { type: int, default: 60, min: 0 }
    price: { type: int, default: 70 }
    patience: { type: int, default: 2, min: 0 }
    can_pay: { type: bool, computed: "${purse >= price}" }

flows:
  start:
    - speak:
        character: pedlar
        text: "A lantern that never goes out! Yours for {{ price }} gold."
    - goto: bargain

  bargain:
    - choice:
        prompt: "You have {{ purse }} gold, and she wants {{ price }}."
        options:
          - label: Pay her.
            condition: "${can_pay}"
            then: { goto: deal }
          - label: "Offer {{ price * 0.8 | round }}."
            then:
              - goto: { flow: counter, args: { offer: "${round(price * 0.8)}" } }
          - label: Walk away.
            then: { return: no_deal }

  counter:
    - cond:
        - when: "${patience == 0}"
          then:
            - speak: { character: pedlar, text: "Enough. Buy a candle." }
            - return: no_deal
    - decrement: patience
    - set: { variable: price, value: "${ceil((price + offer) / 2)}" }
    - speak:
        character: pedlar
        text: >-
          {% if patience > 0 %}You wound me.{% else %}My last word:{% endif %}
          {{ price }} gold.
    - goto: bargain

  deal:
    - decrement: { variable: purse, by: "${price}" }
    - give_item: { item: lantern, to: player }
    - return: bought
