version: "2.0"
metadata: { id: manners }
flows:
  bow: [bow]
