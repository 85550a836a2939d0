package tools

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/internal/proc"
)

const (
	keyVariable   = "OPENAI_API_KEY"
	maxReplyBytes = 16 << 20
)

type chatMessage struct {
	Role    string `json:"role"`
	Content string `json:"content"`
	Refusal string `json:"refusal,omitempty"`
}

type chatRequest struct {
	Model    string        `json:"model"`
	Messages []chatMessage `json:"messages"`
}

type generateRequest struct {
	Model  string `json:"model"`
	System string `json:"system"`
	Prompt string `json:"prompt"`
	Stream bool   `json:"stream"`
}

// modelReply has the members of both APIs' replies.
type modelReply struct {
	Choices []struct {
		Message      chatMessage `json:"message"`
		FinishReason string      `json:"finish_reason"`
	} `json:"choices"`
	Response   string `json:"response"`
	DoneReason string `json:"done_reason"`
	// Error is a string from Ollama, and an object with a message from OpenAI.
	Error any `json:"error"`
}

// ask returns a model's answer. Its errors never hold the key.
func ask(ctx context.Context, j job, assistant config.Assistant, prompt string) (answer string, err error) {
	settings := j.settings.Tools.AI
	system := cmp.Or(settings.SystemPrompt, defaultSystemPrompt)
	address, key := settings.OllamaAddress, ""
	var body any = generateRequest{Model: assistant.Model, System: system, Prompt: prompt}
	if assistant.Provider == config.ProviderOpenAI {
		address = settings.OpenAIAddress
		body = chatRequest{assistant.Model, []chatMessage{{Role: "system", Content: system}, {Role: "user", Content: prompt}}}
		if key, err = apiKey(ctx, j); err != nil {
			return "", err
		}
	}
	limited, cancel := context.WithTimeout(ctx, settings.Timeout)
	defer cancel()
	status, content, err := post(limited, j.env, address, key, engine.Encode(body))
	shown := config.RedactURL(address)
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil && limited.Err() != nil:
		return "", fmt.Errorf("%s did not answer within %v (the setting ai.timeout)", shown, settings.Timeout)
	case err != nil:
		if withAddress, ok := errors.AsType[*url.Error](err); ok {
			err = withAddress.Err
		}
		return "", fmt.Errorf("no answer from %s: %w", shown, err)
	}
	answer, complaint := readReply(status, content)
	if complaint != "" {
		if key != "" {
			complaint = strings.ReplaceAll(complaint, key, "(hidden)")
		}
		return "", fmt.Errorf("%s answered %s", shown, excerpt(complaint))
	}
	return answer, nil
}

func readReply(status int, content []byte) (answer, complaint string) {
	var reply modelReply
	err := json.Unmarshal(content, &reply, jsontext.AllowInvalidUTF8(true))
	if object, ok := reply.Error.(map[string]any); ok {
		reply.Error = object["message"]
	}
	message, _ := reply.Error.(string)
	switch {
	case status != http.StatusOK || message != "":
		return "", fmt.Sprintf("%d %s: %s", status, http.StatusText(status), cmp.Or(message, string(content)))
	case err != nil:
		return "", "with something other than the API's JSON: " + string(content)
	}
	answer, ending := reply.Response, reply.DoneReason
	if len(reply.Choices) > 0 {
		choice := reply.Choices[0]
		if choice.Message.Refusal != "" {
			return "", "with a refusal: " + choice.Message.Refusal
		}
		answer, ending = choice.Message.Content, choice.FinishReason
	}
	if ending == "length" || ending == "content_filter" {
		return "", fmt.Sprintf("only in part (%s)", ending)
	}
	return answer, ""
}

func post(ctx context.Context, env proc.Env, address, key string, body []byte) (status int, content []byte, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, bytes.NewReader(body))
	if err != nil {
		return 0, nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if key != "" {
		request.Header.Set("Authorization", "Bearer "+key)
	}
	transport := &http.Transport{DisableKeepAlives: true, Proxy: func(r *http.Request) (*url.URL, error) { return proxyFor(r.URL, env) }}
	if user := request.URL.User; user != nil && key == "" {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
	// A bare transport follows no redirect, so the code goes only to the configured address.
	response, err := transport.RoundTrip(request)
	if err != nil {
		return 0, nil, err
	}
	defer response.Body.Close()
	content, err = io.ReadAll(io.LimitReader(response.Body, maxReplyBytes+1))
	if len(content) > maxReplyBytes {
		err = fmt.Errorf("the reply is larger than %d MiB", maxReplyBytes>>20)
	}
	return response.StatusCode, content, err
}

// proxyFor reads the editor's environment, where net/http would read the daemon's.
func proxyFor(target *url.URL, env proc.Env) (*url.URL, error) {
	get := func(name string) string { return cmp.Or(env.Get(strings.ToUpper(name)), env.Get(name)) }
	host, proxy := target.Hostname(), get(target.Scheme+"_proxy")
	if proxy == "" || host == "localhost" || net.ParseIP(host).IsLoopback() {
		return nil, nil
	}
	for entry := range strings.SplitSeq(get("no_proxy"), ",") {
		entry = strings.TrimSpace(entry)
		_, network, _ := net.ParseCIDR(entry)
		domain := strings.TrimLeft(entry, "*.")
		if entry == "*" || domain == target.Host || domain != "" && strings.HasSuffix("."+host, "."+domain) || network != nil && network.Contains(net.ParseIP(host)) {
			return nil, nil
		}
	}
	if !strings.Contains(proxy, "://") {
		proxy = "http://" + proxy
	}
	parsed, err := url.Parse(proxy)
	if err != nil {
		return nil, fmt.Errorf("%s_proxy is not a URL", target.Scheme)
	}
	return parsed, nil
}

// keyProgram looks on PATH only: a project must not supply what reads the user's key.
func keyProgram(j job) (string, error) {
	name := j.settings.Tools.AI.OpenAIKeyCommand[0]
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		name = j.env.Get("HOME") + "/" + rest
	}
	path, err := j.env.LookPath(name)
	if err != nil {
		return "", errors.New("the program of ai.openai.api_key_cmd is neither an absolute path nor on PATH")
	}
	return path, nil
}

// checkKey reports a key that cannot be had. Only OpenAI's own address is sure to need one.
func checkKey(j job) error {
	settings := j.settings.Tools.AI
	if len(settings.OpenAIKeyCommand) > 0 {
		_, err := keyProgram(j)
		return err
	}
	if j.env.Get(keyVariable) == "" && settings.OpenAIAddress == config.Default().Tools.AI.OpenAIAddress {
		return fmt.Errorf("there is no key: set %s or ai.openai.api_key_cmd", keyVariable)
	}
	return nil
}

func apiKey(ctx context.Context, j job) (string, error) {
	command := j.settings.Tools.AI.OpenAIKeyCommand
	if len(command) == 0 {
		return strings.TrimSpace(j.env.Get(keyVariable)), checkKey(j)
	}
	program, err := keyProgram(j)
	if err != nil {
		return "", err
	}
	out, err := j.run(ctx, invocation{program: program, args: command[1:], dir: j.root})
	if err != nil {
		return "", fmt.Errorf("ai.openai.api_key_cmd: %w", err)
	}
	// Password managers print the secret first and notes after it.
	key, _, _ := strings.Cut(strings.TrimSpace(out.stdout), "\n")
	if out.status != 0 || key == "" {
		return "", fmt.Errorf("ai.openai.api_key_cmd gave no key (exit status %d)", out.status)
	}
	return strings.TrimSpace(key), nil
}
