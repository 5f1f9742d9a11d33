def step(clock, parameters, inputs, outputs):
    pairs = zip(parameters.weights, inputs.earlier, strict=True)
    outputs.level.value = sum(weight * each.value for weight, each in pairs) - parameters.drain
